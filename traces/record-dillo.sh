#!/bin/bash
# Records Dillo browsing three local pages. See common.sh for usage.
# Debian packages: dillo gnuplot-nox xvfb xdotool procps

# shellcheck source-path=SCRIPTDIR source=common.sh
source "$(dirname "$0")/common.sh"

# The pages' pictures, and the rows of the tide table.
make_site() {
    use_inputs index.html walks.html tides.html site.css site.gp
    (isolated gnuplot site.gp)
    sed -i '/<!-- rows -->/r rows.html' tides.html
}

# Its own home page and search engines are on the web, where a stray click must not lead.
configure_dillo() {
    mkdir .dillo
    printf '%s="file:%s/index.html"\n' home "$work" start_page "$work" search_url "$work" \
        >.dillo/dillorc
    echo 'DEFAULT DENY' >.dillo/cookiesrc
}

# follow X TITLE: clicks a link in the bar at the top of every page.
follow() {
    press Home
    act mousemove "$1" 113 click 1
    await_window "$2"
    act mousemove 400 400
}

go_back() {
    press comma
    await_window "$1"
}

need dillo:dillo /usr/libexec/dillo/dpid:dillo gnuplot:gnuplot-nox
make_site
configure_dillo

start_display
# Dillo reads files through this daemon. Started here, it runs outside Valgrind and ends with us.
start_server /usr/libexec/dillo/dpid
await "Dillo's daemon" test -s .dillo/dpid_comm_keys
start_recording dillo -geometry 780x580+0+0 index.html
await_window 'Harbour guide'
act mousemove 400 400
screenshot index

for visit in 1 2 3; do
    press Next 2
    follow 80 Walks
    press Next 2
    screenshot "$visit-walks"
    go_back 'Harbour guide'

    follow 128 Tides
    press Next 3
    press Up 5
    screenshot "$visit-tides"
    go_back 'Harbour guide'
    screenshot "$visit-back"
done

press ctrl+q
finish_recording
