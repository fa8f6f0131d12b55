from matplotlib.figure import Figure

from crossdock.problems.location.picture import _draw_stock


def test_large_stock_is_written_out():
    axes = Figure().subplots()
    _draw_stock(axes, [{"stock": held} for held in (0, 12.5, 12345)], docks=1)
    assert [text.get_text() for text in axes.texts] == ["0", "12.5", "12,345"]
