## Sets a field of p for each `--flag value` in text. `--decay-rate` becomes p.decay_rate.
function p = read_flags (p, text)
  word_flags = {"basis", "case", "chain", "gain", "input", "osc1", "osc2", "profile", "score", ...
                "shape", "signal", "source"};
  for pair = regexp (text, "--(\\S+) ('[^']*'|\\S+)", "tokens")
    name = strrep (pair{1}{1}, "-", "_");
    value = strrep (pair{1}{2}, "'", "");
    if (any (strcmp (name, word_flags)))
      p.(name) = value;
    elseif (any (value(1) == "A":"G"))
      p.(name) = note_hz (value);
    else
      p.(name) = eval (["[" value "]"]);
    endif
  endfor
endfunction
