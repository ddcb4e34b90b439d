# shellcheck shell=bash
# Runs the lab in a virtual display of 1280x720, for the scripts that take pictures of it. It works in a temporary folder.
# DUNELAB names the program. Without it, a release is built.

root=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
{
    drawing_packages
    window_packages
    echo mesa-vulkan-drivers xvfb xdotool ffmpeg
} | xargs -n1 | sort -u | xargs "$root/scripts/install-missing"
[[ -n ${DUNELAB:-} ]] || cargo build --release --locked --manifest-path "$root/Cargo.toml"
dunelab=$(realpath "${DUNELAB:-${CARGO_TARGET_DIR:-$root/target}/release/dunelab}")

work=$(mktemp -d)
trap 'jobs -p | xargs -r kill 2>/dev/null || true; rm -rf "$work"' EXIT
cd "$work" || exit
export DUNELAB_CONFIG=$work/config DUNELAB_AUTOSAVE=$work/autosave NODEVICE_SELECT=1
unset WAYLAND_DISPLAY
Xvfb -displayfd 3 -noreset -screen 0 1280x720x24 3>display 2>/dev/null &
until [[ -s display ]]; do sleep 0.1; done
DISPLAY=:$(<display)
export DISPLAY

# Takes the lab's arguments, and returns once its pictures are drawn.
open_lab() {
    rm -rf config autosave
    "$dunelab" "$@" &
    lab=$!
    local window
    window=$(xdotool search --sync --onlyvisible --name dunelab | tail -1)
    xdotool windowmove "$window" 0 0 windowsize "$window" 1280 720 windowfocus "$window" mousemove 640 10
    wait_until_idle
}

close_lab() {
    kill "$lab"
    wait "$lab" || true
}

# A still window uses no CPU time.
wait_until_idle() {
    local before after=-1
    until [[ ${before:-} == "$after" ]]; do
        before=$after
        sleep 1
        after=$(cut -d' ' -f14,15 "/proc/$lab/stat")
    done
}

# Clicks at X and Y, once or as often as the third argument says.
click() {
    xdotool mousemove "$1" "$2" sleep 0.7 click --repeat "${3:-1}" --delay 90 1
    wait_until_idle
}
