## The frequencies of a list of names such as "C4,F#4".
function hz = note_hz (names)
  letters = {"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
  key = @(name) find (strcmp (letters, name(1:end - 1))) + 12 * str2double (name(end)) - 9;
  hz = key_hz (cellfun (key, strsplit (names, ",")));
endfunction
