# Makes the pictures and the table rows of the pages that Dillo browses.
tide(hour) = 2.5 + (1.4 + 0.6 * cos(hour / 56.4)) * sin(hour / 1.977)

set terminal pngcairo size 480,240
set samples 600
set isosamples 80
unset key
set output 'tide.png'
plot [0:168] tide(x) with filledcurves x1

set output 'hills.png'
set view map
set samples 80
splot [0:6] [0:3] sin(x) * cos(2 * y) + x / 3 with pm3d

set print 'rows.html'
do for [day = 1:90] {
    row = sprintf('<tr><th>%d</th>', day)
    do for [hour = 0:20:4] { row = row . sprintf('<td>%.2f m</td>', tide(24 * day + hour)) }
    print row . '</tr>'
}
