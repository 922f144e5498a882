# Six kinds of plot, from functions and from a data file. The variable "run" varies the data.
reset
set terminal pngcairo size 480,360

set print 'samples.dat'
do for [i = 0:499] {
    t = i / 25.0
    print t, 3 * exp(-t / (6 + 2 * run)) * cos(2 * t) + 0.3 * invnorm(rand(0))
}
unset print

set output 'curves.png'
set title 'Bessel functions'
set samples 1000
set grid
plot [0:30] besj0(x), besj1(x), besj0(x) * besj1(x)

set output 'fit.png'
set title 'A damped oscillation, fitted'
f(x) = a * exp(-x / b) * cos(c * x)
a = 2; b = 5; c = 1.95
set fit quiet nolog
fit f(x) 'samples.dat' using 1:2 via a, b, c
plot 'samples.dat' with points, f(x) linewidth 2

set output 'histogram.png'
set title 'Residuals'
set style fill solid 0.5
plot 'samples.dat' using (floor(($2 - f($1)) * 20) / 20.0):(1) smooth frequency with boxes

reset
set output 'surface.png'
set title 'A surface with its contours'
set isosamples 25
set samples 25
set hidden3d
set contour base
splot [-3:3] [-3:3] sin(run * x * y / 2) * exp(-(x**2 + y**2) / 8)

reset
set output 'map.png'
set title 'Two sources interfering'
set view map
set isosamples 30
set samples 30
splot [-6:6] [-6:6] cos(3 * sqrt((x - run)**2 + y**2)) + cos(3 * sqrt((x + run)**2 + y**2)) with pm3d

reset
set output 'polar.png'
set title 'Roses'
set polar
set grid polar
set samples 1000
plot for [k = 2:5] cos(k * t) title sprintf('k = %d', k)
