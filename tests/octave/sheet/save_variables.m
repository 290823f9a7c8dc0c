## `save`, with no date or host in the header, so that every run gives the same bytes.
function save_variables (file, version, variables)
  save_header_format_string ("# Created by Octave", "local");
  save (version, file, "-struct", "variables");
  if (any (strcmp (version, {"-v6", "-v7"})))
    id = fopen (file, "r+");
    fprintf (id, "%-116s", "MATLAB 5.0 MAT-file, written by Octave");
    fclose (id);
  endif
endfunction
