"""Build every project of the book, then its gallery, book/index.html."""

from book.tools.shelf import build_book

build_book("book")
