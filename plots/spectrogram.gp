{{axes}}unset grid
set key textcolor rgb "white"
{{colour_bar}}
set cblabel {{level_label}} offset 1, 0
set cbrange [{{level_low}}:{{level_high}}]
{{marks}}# A line of the CSV is a time, then a level for each frequency. The image lies on a second pair of
# axes that count lines and columns, since arithmetic in `using` would triple the time it takes.
set x2range [{{first_line}}:{{last_line}}]
set y2range [{{first_column}}:{{last_column}}]
plot {{image}} axes x2y2 with image notitle{{series}}
