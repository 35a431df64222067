"""Serve a region's status to other people's maps, as GeoJSON or CSV at a secret address."""
