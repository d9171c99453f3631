"""The calls of sfdacp, sfpsmod and sfpsccp."""
