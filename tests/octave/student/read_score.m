## The voices of a CSV or MAT score, each as rows of [key, seconds, volume].
function voices = read_score (file)
  if (endsWith (file, ".mat"))
    tune = load (file);
    voices = {[tune.Gk; tune.Gdur; tune.Gvol]', [tune.Fk; tune.Fdur; tune.Fvol]'};
  else
    table = csvread (file, 1, 0);
    voices = arrayfun (@(voice) table(table(:, 4) == voice, 1:3), 1:max (table(:, 4)),
                       "UniformOutput", false);
  endif
endfunction
