"""Problems, compiled programs and their solutions."""
