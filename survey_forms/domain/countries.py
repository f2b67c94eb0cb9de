"""Whether a position may lie in a country that has a seismic code here.

The outlines are Natural Earth's (public domain), widened by about half a degree and simplified, so that each
holds all of its country. They catch a lost sign or a neighbour's code, and decide nothing near a border.
"""

# Longitude, latitude, longitude, latitude and so on.
_OUTLINES = {
    "CL": (
        "-76.1 -48.5 -75.6 -47.4 -76.1 -46.5 -75.2 -45.4 -75.6 -44.8 -74.8 -44.1 -75.2 -43.4 -74.6 -42.8 -73.7 -39.3 "
        "-74.4 -38.3 -71.9 -32.5 -72.0 -28.8 -71.1 -26.5 -70.5 -21.4 -70.8 -18.3 -69.5 -17.1 -68.0 -19.3 -68.2 -20.3 "
        "-67.4 -22.4 -66.6 -23.1 -67.0 -24.3 -68.0 -24.8 -67.9 -27.2 -69.2 -28.6 -70.1 -31.5 -69.4 -34.4 -70.0 -36.3 "
        "-70.7 -36.9 -70.4 -38.6 -71.2 -39.9 -71.7 -42.7 -70.7 -44.7 -71.9 -48.5 -73.1 -49.9 -71.9 -50.4 -71.6 -51.5 "
        "-68.4 -51.9 -68.0 -52.3 -68.2 -54.5 -66.3 -54.8 -66.0 -55.4 -66.9 -56.3 -67.7 -56.4 -73.4 -54.8 -75.7 -51.8"
    ),
    "PE": (
        "-81.8 -4.5 -80.4 -3.0 -79.1 -4.3 -78.7 -3.2 -76.0 -1.3 -76.1 0.0 -75.3 0.4 -74.5 0.2 -72.7 -1.9 -71.0 -1.7 "
        "-69.9 -2.3 -69.6 -4.6 -72.5 -5.5 -73.3 -7.6 -71.8 -9.6 -70.3 -9.1 -70.2 -10.5 -69.2 -10.7 -68.3 -12.3 "
        "-68.9 -15.6 -68.5 -16.6 -69.7 -18.6 -70.7 -18.7 -76.2 -15.0 -79.4 -8.5 -81.6 -6.2"
    ),
    "CO": (
        "-79.3 2.0 -77.7 3.7 -78.3 7.4 -77.7 8.9 -76.6 9.3 -75.2 11.4 -73.5 11.7 -71.8 12.9 -71.0 12.7 -70.7 11.8 "
        "-72.5 10.3 -72.0 7.8 -70.0 7.4 -69.3 6.6 -67.1 6.5 -67.4 4.6 -66.4 1.3 -67.1 0.7 -67.5 1.4 -68.9 1.3 "
        "-68.7 0.4 -69.6 0.2 -69.0 -1.2 -69.7 -4.6 -71.1 -4.1 -70.7 -2.9 -73.3 -2.7 -75.0 -0.6 -77.5 0.0 -79.0 0.9"
    ),
    "EC": "-81.4 -2.3 -80.5 1.0 -79.0 1.9 -74.8 0.0 -75.2 -1.8 -77.6 -3.4 -79.1 -5.5 -80.8 -4.8 -80.7 -3.0",
}
# West, south, east and north of Rapa Nui, Juan Fernández, San Andrés and Galápagos.
_ISLANDS = {
    "CL": ((-109.9, -27.6, -108.8, -26.6), (-81.2, -34.2, -78.3, -33.1)),
    "CO": ((-82.2, 12.1, -80.9, 13.8),),
    "EC": ((-92.4, -1.8, -88.8, 2.1),),
}


def is_outside(country: str, latitude: float, longitude: float) -> bool:
    """False for a country with no outline."""
    if country not in _OUTLINES:
        return False
    for west, south, east, north in _ISLANDS.get(country, ()):
        if west <= longitude <= east and south <= latitude <= north:
            return False
    numbers = [float(part) for part in _OUTLINES[country].split()]
    crossings = 0
    for at in range(0, len(numbers), 2):
        x1, y1, x2, y2 = numbers[at - 2], numbers[at - 1], numbers[at], numbers[at + 1]
        if (y1 > latitude) != (y2 > latitude) and longitude < x1 + (x2 - x1) * (latitude - y1) / (y2 - y1):
            crossings += 1
    return crossings % 2 == 0
