"""Draws a screen through pylcddc, and changes its text for each line of input."""

import sys

from pylcddc import client, screen, widgets


def main(host: str, port: str) -> None:
    with client.Client(host, int(port)) as connection:
        text = widgets.String("text", 3, 2, f"{connection.server_information_response.lcd_width} cells")
        icon = widgets.Icon("icon", 1, 2, widgets.Icon.IconType.PLAY)
        page = screen.Screen("page", [widgets.Title("title", "Python"), icon, text, widgets.HorizontalBar("bar", 12, 2, 13)])
        connection.add_screen(page)
        for line in sys.stdin:
            text.text = line.strip()
            connection.update_screens([page])


main(*sys.argv[1:])
