"""What every layer needs: errors, limits, stored files, random streams and compiling. It knows nothing of networks."""
