# shellcheck shell=bash
# The system packages that dunelab needs. Each function prints their names.

# A linker, the Vulkan loader and, where no Vulkan driver is installed, Mesa's.
drawing_packages() {
    command -v cc >/dev/null || echo gcc libc6-dev
    echo libvulkan1
    compgen -G '/usr/share/vulkan/icd.d/*.json' >/dev/null || compgen -G '/etc/vulkan/icd.d/*.json' >/dev/null ||
        echo mesa-vulkan-drivers
}

# The libraries that winit loads when it opens an X window.
window_packages() {
    echo libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0
}
