"""Build every project of the book, then its gallery, book/index.html."""

from slantwave.book.shelf import build_book

build_book("book")
