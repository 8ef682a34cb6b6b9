//! Cell quoting, guards, real files and settings.
