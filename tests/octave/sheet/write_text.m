function write_text (file, text)
  [id, reason] = fopen (file, "w");
  if (id < 0)
    error ("cannot write %s: %s", file, reason);
  endif
  fputs (id, text);
  fclose (id);
endfunction
