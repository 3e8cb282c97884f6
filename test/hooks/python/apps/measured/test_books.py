from shop.books import read


def test_read():
    read()
