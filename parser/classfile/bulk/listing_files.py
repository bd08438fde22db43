"""Writes the listings that a folder of the cache lacks, on every core."""

import contextlib
import functools
from collections.abc import Callable, Generator, Iterable

from classfile import version
from classfile.bulk import listing_folder
from classfile.bulk.listing_folder import Content
from classfile.bulk.ordered import ordered_map
from classfile.bulk.work import Failure
from classfile.classpath import storage
from classfile.classpath.errors import SourceError
from classfile.classpath.location import Location
from classfile.format.reader import read_class
from classfile.listing.javap import Origin, javap_listing


def write_all(
    folder: str,
    contents: Iterable[Content],
    jobs: int | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Generator[tuple[Content, str | Failure], None, None]:
    """Each content in order, with its file once that is current."""
    known = functools.partial(_current_file, folder)
    results = ordered_map(_writer, folder, contents, jobs=jobs, known=known, cancelled=cancelled)
    with contextlib.closing(results):
        yield from results


def write_one(folder: str, content: Content) -> str:
    """The file's path. Raises SourceError."""
    location = content.location
    edition, data = _edition(location), storage.read(location)
    if content.view == "source":
        from classfile.sources.text import decode

        text = decode(data)
    elif content.view == "bytes":
        from classfile.listing.byteview import byte_listing

        text = byte_listing(read_class(data)).text
    else:
        text = javap_listing(
            read_class(data), Origin(str(location), storage.modified(location))
        ).text
    path = listing_folder.path_for(folder, content)
    listing_folder.write(path, content, edition, text)
    return path


def _writer(folder: str) -> Callable[[Content], str | Failure]:
    def write(content: Content) -> str | Failure:
        try:
            return write_one(folder, content)
        except SourceError as error:
            return Failure(str(error))

    return write


def _current_file(folder: str, content: Content) -> str | None:
    path = listing_folder.path_for(folder, content)
    return path if listing_folder.has_edition(path, _edition(content.location)) else None


def _edition(location: Location) -> str:
    """Another installation of ours may write other lines."""
    return repr((storage.stamp(location), storage.stamp(Location(version.__file__))))
