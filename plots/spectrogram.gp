{{axes}}unset grid
set lmargin 10
set cblabel {{level_label}}
set cbrange [{{level_low}}:{{level_high}}]
{{marks}}# A line of the CSV is a time, then a level for each frequency.
plot {{data}} skip 1 matrix every ::1 \
    using ({{first_s}} + $2 * {{step_s}}):({{first_y}} + ($1 - 1) * {{step_y}}):3 with image notitle
