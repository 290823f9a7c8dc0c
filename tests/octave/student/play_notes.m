## Joins notes end to end. A row of notes is [hz, seconds, volume], with 0 Hz for a rest, and
## [tone, envelope] = instrument (p, hz, seconds).
function y = play_notes (p, notes, instrument)
  y = [];
  for note = miscopied (p, notes)'
    [tone, envelope] = instrument (p, tuned (p, note(1)), note(2));
    if (note(1) == 0)
      tone(:) = merge (does (p, "nan", "rest-normalised"), 0 / 0, 0);
    endif
    if (! does (p, "one-envelope"))
      tone = enveloped (p, tone, envelope);
    endif
    if (does (p, "per-note"))
      tone = normalised (p, tone, 1);
    endif
    y = [y, note(3) * tone];
  endfor
  if (does (p, "one-envelope"))
    [~, envelope] = instrument (p, notes(1, 1), sum (notes(:, 2)));
    y .*= postpad (envelope, numel (y));
  endif
endfunction

## The slips in single notes carry the note's number. A wrong note is a whole tone high.
function notes = miscopied (p, notes)
  if (does (p, "rest-sounds"))
    notes(notes(:, 1) == 0, 1) = key_hz (0);
  endif
  notes(amount (p, "wrong-note", []), 1) *= 2 ^ (2 / 12);
  notes = notes(sort ([1:rows(notes), amount(p, "extra-note", [])]), :);
  notes(amount (p, "missing-note", []), :) = [];
endfunction
