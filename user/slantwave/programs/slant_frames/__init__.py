"""The calls of sfplanewave, sfslantfd, sfslantangle and sfslantdisp."""
