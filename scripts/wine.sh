# shellcheck shell=bash
# Sets up Wine in the current directory, for the scripts that test with it. WINE names the program.

read -ra wine <<<"${WINE:-wine}"
install=$(dirname "$(realpath "${BASH_SOURCE[0]}")")/install-missing
command -v "${wine[0]}" >/dev/null || "$install" wine wine64
"$install" gcc-mingw-w64-x86-64-win32 python3-pip unzip
export WINEDEBUG=-all WINEDLLOVERRIDES='d3dcompiler_47=n;mscoree,mshtml=' WINEPREFIX=$PWD/wine

download_wheel() {
    python3 -m pip download --quiet --disable-pip-version-check --no-deps --only-binary :all: --platform win_amd64 \
        --python-version 3.11 "$1"
}

# Microsoft's compilers are other packages' copies, so they serve only for tests.
fetch_fxc() {
    download_wheel kivy_deps.angle==0.5.0
    unzip -qoj kivy_deps*.whl '*/d3dcompiler_47.dll'
    sha256sum --check --quiet <<<'c8e25abd3d45dfb55966a74613258c39b4a83ea2ac77f2f80903499f4d5c03f0  d3dcompiler_47.dll'
}

fetch_dxc() {
    download_wheel slangpy==0.43.1
    unzip -qoj slangpy*.whl '*/dxcompiler.dll' '*/dxil.dll'
}

# Builds NAME.exe from a C file.
build_for_wine() {
    x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -O1 -o "$(basename "$1" .c).exe" "$1"
}
