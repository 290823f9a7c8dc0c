{{axes}}set grid back linestyle 100
{{marks}}plot {{series}}
