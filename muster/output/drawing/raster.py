"""Pages of a PDF as pictures."""

import io
import threading
from contextlib import closing

import pypdfium2

# PDFium may be used by one thread at a time, even for different documents.
_pdfium = threading.Lock()


def page_count(pdf: bytes) -> int:
    with _pdfium, closing(pypdfium2.PdfDocument(pdf)) as document:
        return len(document)


def page_images(pdf: bytes, first: int, count: int, scale: float = 2.0) -> list[bytes]:
    """Up to `count` pages as PNG files, where the first page is 0 and `scale` is pixels a point."""
    with _pdfium, closing(pypdfium2.PdfDocument(pdf)) as document:
        pictures = []
        for index in range(len(document))[first : first + count]:
            with closing(document[index].render(scale=scale)) as bitmap:
                pictures.append(bitmap.to_pil().copy())
    files = [io.BytesIO() for _picture in pictures]
    for picture, file in zip(pictures, files, strict=True):
        picture.save(file, "PNG", compress_level=2)
    return [file.getvalue() for file in files]
