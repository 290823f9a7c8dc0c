## play_notes for rows of [key, seconds, volume]. Key 0 is a rest.
function y = play_keys (p, notes, instrument)
  notes(:, 1) = key_hz (notes(:, 1)) .* (notes(:, 1) > 0);
  y = play_notes (p, notes, instrument);
endfunction
