# Drawn by synthlab. To redraw it after a change, run gnuplot on this file, in this folder.
reset
set encoding utf8
set terminal {{terminal}} noenhanced
set output {{picture}}

set datafile separator ","
or_gap(c) = valid(c) ? column(c) : NaN  # a line would otherwise run across an empty cell
set border 3 linecolor rgb "#555555"
set tics nomirror out scale 0.6 textcolor rgb "#333333"
set style line 100 linecolor rgb "#e6e6e6" linewidth 1
set style line 101 linecolor rgb "#777777" linewidth 1 dashtype (6, 6)
set style line 102 linecolor rgb "#999999" linewidth 0.8
set style arrow 1 heads size screen 0.006, 20 fixed filled linecolor rgb "#222222" linewidth 1.2
set style textbox opaque noborder margins 0.5, 0.5
set key top right horizontal reverse Left samplen 2 width 1

# Brightness rises evenly with level, in print and to colour-blind eyes too.
set palette defined (0 "#000004", 1 "#1c1044", 2 "#4f127b", 3 "#812581", 4 "#b5367a", \
                     5 "#e55064", 6 "#fb8761", 7 "#fec287", 8 "#fcfdbf")

set multiplot layout {{layout}}
{{panels}}
unset multiplot
unset output
