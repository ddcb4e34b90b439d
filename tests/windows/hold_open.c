// Holds a file open as a viewer or a virus scanner does, so that it can be read but not replaced, until its input ends.
// Usage: hold_open.exe FILE

#include <stdio.h>
#include <windows.h>

int main(int count, char **arguments) {
    if (count != 2 ||
        CreateFileA(arguments[1], GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL) == INVALID_HANDLE_VALUE) {
        return 2;
    }
    puts("held");
    fflush(stdout);
    while (getchar() != EOF) {
    }
    return 0;
}
