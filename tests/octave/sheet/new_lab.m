## A lab: its solution y = solve (p), its default flags, rows of {case, flags} and rows of answers.
function lab = new_lab (name, solve, defaults, cases, answers)
  lab = struct ("name", name, "solve", solve, "defaults", defaults, "cases", {cases},
                "answers", {answers});
endfunction
