## The envelope whose segments are shares of the duration, cut or padded to fit the note.
function envelope = ratio_envelope (p, duration_s)
  scale_s = merge (does (p, "ratios-as-seconds"), 1, duration_s);
  envelope = line_envelope (p, p.ratios * scale_s, [0, 1, p.levels, 0]);
  if (! does (p, "ratios-as-seconds", "uncut"))
    envelope = postpad (envelope, numel (time_axis (p, duration_s)));
  endif
endfunction
