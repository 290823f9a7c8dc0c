## Writes rows of [key, seconds, volume, voice] as a score for --score.
function write_score (file, notes)
  write_text (file, ["note,duration_s,volume,voice\n" sprintf("%d,%g,%g,%d\n", notes')]);
endfunction
