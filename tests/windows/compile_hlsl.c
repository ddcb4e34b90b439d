// Compiles each file that it is given as a pixel shader with the entry point `entry`: with FXC, or with DXC as HLSL 2021.
// Usage: compile_hlsl.exe fxc|dxc FILE...

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

#include <d3dcompiler.h>

typedef HRESULT(WINAPI *CreateInstance)(const GUID *, const GUID *, void **);

// MinGW has no header for DXC. These are the parts of IDxcCompiler3 and IDxcResult that are used.
typedef struct {
    const void *text;
    SIZE_T size;
    UINT encoding;
} DxcBuffer;

typedef struct {
    void *unknown[3];
    HRESULT(WINAPI *status)(void *, HRESULT *);
    void *result;
    HRESULT(WINAPI *errors)(void *, ID3DBlob **);
} DxcResult;

typedef struct {
    void *unknown[3];
    HRESULT(WINAPI *compile)(void *, const DxcBuffer *, const wchar_t **, UINT32, void *, const GUID *, DxcResult ***);
} DxcCompiler;

static const GUID DXC_CLASS = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID DXC_COMPILER = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID DXC_RESULT = {0x58346cda, 0xdde7, 0x4497, {0x94, 0x61, 0x6f, 0x87, 0xaf, 0x5e, 0x06, 0x59}};

static void *function_of(const char *library, const char *name) {
    void *function = (void *)GetProcAddress(LoadLibraryA(library), name);
    if (!function) {
        fprintf(stderr, "cannot load %s\n", library);
        exit(2);
    }
    return function;
}

static HRESULT with_fxc(const char *text, size_t size, ID3DBlob **errors) {
    pD3DCompile compile = (pD3DCompile)function_of("d3dcompiler_47.dll", "D3DCompile");
    ID3DBlob *code = NULL;
    return compile(text, size, "shader", NULL, NULL, "entry", "ps_5_1", D3DCOMPILE_ENABLE_STRICTNESS, 0, &code, errors);
}

static HRESULT with_dxc(const char *text, size_t size, ID3DBlob **errors) {
    CreateInstance create = (CreateInstance)function_of("dxcompiler.dll", "DxcCreateInstance");
    const wchar_t *arguments[] = {L"-T", L"ps_6_0", L"-E", L"entry", L"-HV", L"2021"};
    const DxcBuffer source = {text, size, CP_UTF8};
    DxcCompiler **compiler = NULL;
    DxcResult **result = NULL;
    HRESULT status = create(&DXC_CLASS, &DXC_COMPILER, (void **)&compiler);
    if (SUCCEEDED(status)) {
        status = (*compiler)->compile(compiler, &source, arguments, ARRAYSIZE(arguments), NULL, &DXC_RESULT, &result);
    }
    if (SUCCEEDED(status)) {
        (*result)->status(result, &status);
        (*result)->errors(result, errors);
    }
    return status;
}

int main(int count, char **arguments) {
    static char text[16 << 20];
    int failures = 0;
    for (int index = 2; index < count; index++) {
        FILE *file = fopen(arguments[index], "rb");
        if (!file) {
            perror(arguments[index]);
            return 2;
        }
        size_t size = fread(text, 1, sizeof text, file);
        fclose(file);
        ID3DBlob *errors = NULL;
        HRESULT status = (strcmp(arguments[1], "fxc") == 0 ? with_fxc : with_dxc)(text, size, &errors);
        printf("%s %s: %s\n", arguments[1], arguments[index], SUCCEEDED(status) ? "ok" : "FAILED");
        if (FAILED(status) && errors) {
            printf("%.*s\n", (int)errors->lpVtbl->GetBufferSize(errors), (char *)errors->lpVtbl->GetBufferPointer(errors));
        }
        fflush(stdout);
        failures += FAILED(status);
    }
    return failures > 0;
}
