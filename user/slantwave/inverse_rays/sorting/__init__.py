"""From a table of picks to gathers, their branches, and the moveout of each."""
