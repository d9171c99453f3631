"""The calls of sfpssrmig, sfpsadcig and sfpsrmo."""
