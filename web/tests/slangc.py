"""Takes the arguments of `slangc`, and prints the code. The slangpy package has Slang's compiler only as a library."""

import ctypes
import importlib.metadata
import sys


def main(arguments: list[str]) -> int:
    files = importlib.metadata.files("slangpy") or []
    library = next(file for file in files if file.name.startswith("libslang-compiler"))
    slang = ctypes.CDLL(str(library.locate()))
    slang.spCreateSession.restype = slang.spCreateCompileRequest.restype = ctypes.c_void_p
    slang.spGetDiagnosticOutput.restype = slang.spGetEntryPointSource.restype = ctypes.c_char_p

    session = ctypes.c_void_p(slang.spCreateSession(None))
    request = ctypes.c_void_p(slang.spCreateCompileRequest(session))
    encoded = (ctypes.c_char_p * len(arguments))(*(argument.encode() for argument in arguments))
    has_failed = slang.spProcessCommandLineArguments(request, encoded, len(arguments)) < 0 or slang.spCompile(request) < 0
    sys.stderr.write(slang.spGetDiagnosticOutput(request).decode())
    if has_failed:
        return 1
    sys.stdout.write(slang.spGetEntryPointSource(request, 0).decode())
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
