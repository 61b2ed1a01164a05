"""GeoJSON, GeoPackage and shapefile layers."""
