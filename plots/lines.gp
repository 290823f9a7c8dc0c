{{axes}}set grid back linestyle 100
set lmargin 10
set rmargin 4
{{marks}}plot {{series}}
