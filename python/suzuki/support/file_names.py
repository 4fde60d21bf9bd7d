"""A file must be what its name says."""

import os

# Extensions that promise a format. Any other, such as .dat or .txt or none, promises nothing.
_PROMISES = """
.html .htm .xml .md .tex .rtf .pdf .ps .eps .doc .docx .odt .pptx .json .yaml .yml .toml .grc .py
.csv .tsv .xls .xlsx .ods .parquet .npy .npz .mat .h5 .hdf5 .nc .pkl .pickle .tdms
.png .svg .jpg .jpeg .gif .bmp .tif .tiff .webp
.wav .wave .rf64 .w64 .flac .mp3 .ogg .opus .m4a .aac .aif .aiff .au .caf
.sigmf .sigmf-meta .sigmf-data .sigmf-collection .sdriq .ziq .blue .vrt .pcap .pcapng .hdr
.zip .tar .tgz .gz .bz2 .xz .zst .lz4 .7z
"""


def extension(path: str) -> str:
    """In lower case, with its dot."""
    return os.path.splitext(path)[1].lower()


def check_extension(path: str, content: str, *fitting: str) -> None:
    """Refuses a name that promises something else than `content`, which `fitting` stand for."""
    found = extension(path)
    if found in _PROMISES.split() and found not in fitting:
        better = os.path.splitext(path)[0] + fitting[0]
        raise ValueError(f"{path} would hold {content}, not {found}; name it {better}")
