#!/bin/bash
# CubicSDR under Xvfb: cubicsdr.sh FOLDER
#
# Twice, the second time from its saved settings: starts the first radio in its list, leaves a screenshot in the
# folder, prints the x position of the carrier in the waterfall, and quits through the menu.
set -euo pipefail
export HOME=$1 LIBGL_ALWAYS_SOFTWARE=1
cd "$HOME"

wait_until() {
    for _ in {1..300}; do
        "$@" && return
        sleep 0.1
    done
    echo "gave up waiting for: $*" >&2
    return 1
}

click() {
    xdotool mousemove "$1" "$2" sleep 0.2 click 1 sleep 0.3
}

devices_window() {
    xdotool search --onlyvisible --name 'SDR Devices' >/dev/null
}

start_first_device() {
    devices_window || return 0
    click 392 231
    click 578 579
    return 1
}

# Nothing until the waterfall has scrolled this far, which is well clear of the spectrum's labels above it.
# A carrier is red. White is the marker that a click leaves, if the list had just closed.
carrier_column() {
    convert "$1" -crop 1040x8+215+430 +repage -scale '1040x1!' -fx 'r - g' -depth 8 txt:- |
        awk -F '[,:( )]+' 'NR > 1 && $3 > 70 { sum += $1; count++ } END { if (count && count < 40) print int(215 + sum / count) }'
}

carrier_shows() {
    import -window root "$1"
    [[ -n $(carrier_column "$1") ]]
}

quit() {
    kill -0 "$1" 2>/dev/null || return 0
    click 19 112
    click 50 266
    return 1
}

Xvfb -displayfd 3 -screen 0 1280x800x24 -nolisten unix 3>display 2>xvfb.log &
server=$!
program=
trap 'kill $server $program 2>/dev/null' EXIT
wait_until test -s display
DISPLAY=:$(cat display)
export DISPLAY

mkdir -p .CubicSDR
echo '<cubicsdr_config><window><center_freq>7100000</center_freq></window></cubicsdr_config>' >.CubicSDR/config.xml
for run in first second; do
    CubicSDR >"$run.log" 2>&1 &
    program=$!
    wait_until devices_window
    wait_until start_first_device
    sleep "${SCREENSHOT_AFTER:-2}"
    wait_until carrier_shows "$run.png"
    carrier_column "$run.png"
    wait_until quit "$program"
    wait "$program"
done
