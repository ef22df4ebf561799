# SPDX-License-Identifier: GPL-3.0-or-later
import enum
from typing import Any, Literal, Optional, Sequence, Union

import numpy as np
from gnuradio import fec, gr
from numpy.typing import ArrayLike, NDArray

from .results import Bits, DecodeResult, Leaf, ListResult

VERSION: str
LONGEST_MATRIX: int

class InputWarning(UserWarning): ...

class code:
    def __init__(self, spec: Union[str, code]) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def rate(self) -> float: ...
    @property
    def spec(self) -> str: ...
    @property
    def is_polar(self) -> bool: ...
    @property
    def crc_length(self) -> int: ...
    @property
    def crc_polynomial(self) -> str: ...
    def encode(self, bits: ArrayLike) -> Bits: ...
    def generator_matrix(self) -> Bits: ...
    def parity_check_matrix(self) -> Bits: ...
    def minimum_distance(self) -> Optional[int]: ...
    def frozen_positions(self) -> list[int]: ...
    def shorten(self, positions: Union[str, ArrayLike]) -> code: ...
    def puncture(self, positions: Union[str, ArrayLike]) -> code: ...
    def with_offset(self, bits: Union[str, ArrayLike]) -> code: ...
    def with_whitening(self, name: str) -> code: ...
    def with_crc(self, crc: Union[str, int]) -> code: ...
    def with_payload_at(self, positions: Union[str, ArrayLike]) -> code: ...

_Code = code
_CodeOrSpec = Union[_Code, str]
_Input = Literal["float", "int8", "bits", "packed"]

def code_from_parity_check(H: ArrayLike, payload: Union[None, str, ArrayLike] = ...) -> code: ...
def code_from_generator(G: ArrayLike) -> code: ...
def code_families() -> list[tuple[str, str, str]]: ...
def catalogued_crc_names() -> list[str]: ...
def crc_names() -> list[str]: ...
def available_kernels() -> list[str]: ...
def default_kernels() -> str: ...
def decoder_option_names() -> list[str]: ...

class decoder:
    def __init__(
        self, code: _CodeOrSpec, *, input: _Input = ..., threads: int = ..., **options: Any
    ) -> None: ...
    @property
    def threads(self) -> int: ...
    @property
    def code(self) -> _Code: ...
    @property
    def options(self) -> dict[str, Any]: ...
    def decode(self, soft: ArrayLike, sent: Optional[ArrayLike] = ...) -> DecodeResult: ...
    def decode_bits(self, soft: ArrayLike) -> Bits: ...
    def decode_list(self, soft: ArrayLike) -> ListResult: ...
    def latencies(self, soft: ArrayLike) -> NDArray[np.float64]: ...
    def leaves(self) -> list[Leaf]: ...

class _Adjustable(gr.basic_block):
    def set_option(self, name: str, value: Any) -> None: ...
    def set_list_size(self, size: int) -> None: ...
    def set_max_queries(self, count: Optional[int]) -> None: ...
    def options(self) -> dict[str, Any]: ...

class stream_encoder(gr.basic_block): ...
class stream_decoder(_Adjustable): ...

def linear_encoder(
    code: _CodeOrSpec,
    *,
    packed: bool = ...,
    packed_output: bool = ...,
    sync_tag: str = ...,
    frames_per_tag: int = ...,
    length_tag: str = ...,
    any_length: bool = ...,
    sync_word: str = ...,
    frames_per_word: int = ...,
) -> stream_encoder: ...
def gcd_decoder(
    code: _CodeOrSpec,
    *,
    input: _Input = ...,
    packed: bool = ...,
    tags: bool = ...,
    sync_tag: str = ...,
    threads: int = ...,
    frames_per_tag: int = ...,
    length_tag: str = ...,
    any_length: bool = ...,
    on_fail: Literal["pass", "drop"] = ...,
    tag_keys: Sequence[str] = ...,
    **options: Any,
) -> stream_decoder: ...

polar_encoder = linear_encoder
polar_scl_gcd_decoder = gcd_decoder

class frame_sync(gr.basic_block):
    def __init__(
        self,
        code: _CodeOrSpec,
        sync_word: str = ...,
        frames_per_word: int = ...,
        bits_per_symbol: int = ...,
    ) -> None: ...

class pdu_encoder(gr.basic_block):
    def __init__(
        self,
        code: _CodeOrSpec,
        *,
        packed: bool = ...,
        packed_output: bool = ...,
        pad: bool = ...,
        any_length: bool = ...,
    ) -> None: ...
    def malformed_count(self) -> int: ...

class pdu_decoder(_Adjustable):
    def __init__(
        self,
        code: _CodeOrSpec,
        *,
        input: _Input = ...,
        packed: bool = ...,
        on_fail: Literal["pass", "drop", "port"] = ...,
        list_output: bool = ...,
        any_length: bool = ...,
        **options: Any,
    ) -> None: ...
    def malformed_count(self) -> int: ...

class pdu_padder(gr.basic_block):
    def __init__(self, code: _CodeOrSpec, *, packed: bool = ..., overhead: int = ...) -> None: ...

class pdu_unpadder(gr.basic_block):
    def __init__(self, *, packed: bool = ...) -> None: ...

class frame_counts:
    frames: int
    repaired: int

class frame_receiver(gr.basic_block):
    def status(self) -> frame_counts: ...

class fsk_demodulator(gr.basic_block):
    def __init__(
        self, sample_rate: float, baud: float, *, mark: float = ..., space: float = ...
    ) -> None: ...
    def found_baud(self) -> float: ...

def fec_encoder(code: _CodeOrSpec, *, packed: bool = ...) -> fec.generic_encoder: ...
def fec_decoder(code: _CodeOrSpec, **options: Any) -> fec.generic_decoder: ...

# For the package's own use.
class option_description:
    name: str
    help: str
    kind: str
    choices: list[tuple[str, str]]

class reception:
    level: float
    es_n0: float
    frequency_offset: float
    bursts: int
    frames: int

class burst_transmitter(gr.basic_block):
    def __init__(self, code: _Code, modulation: str, /) -> None: ...

class burst_receiver(gr.basic_block):
    def __init__(self, code: _Code, modulation: str, /, **options: Any) -> None: ...
    def status(self) -> reception: ...

class radio_drain(gr.basic_block):
    def __init__(self, sample_rate: float, /) -> None: ...

class bit_span:
    def __init__(self, first: int, count: int, /) -> None: ...

class repair_options:
    def __init__(
        self, repair: bool, min_evidence: Optional[float], margin: Optional[float], /
    ) -> None: ...

class hdlc_format:
    def __init__(
        self, length_min: int, length_max: int, nrzi: bool, g3ruh: bool, sender: bit_span, /
    ) -> None: ...

class fm_channel:
    def __init__(self, center: float, range: float, /) -> None: ...

class fm_format:
    def __init__(
        self,
        sample_rate: float,
        channels: list[fm_channel],
        bandwidth: float,
        baud: float,
        mark: float,
        space: float,
        framing: hdlc_format,
        repair: repair_options,
        /,
    ) -> None: ...

class packet_format:
    sync_word: str
    sync_errors: Optional[int]
    either_sign: bool
    length: int
    length_field: bit_span
    length_adjust: int
    length_max: int
    whitening: str
    crc: str
    crc_covers_length: bool
    crc_swapped: bool
    lsb_first: bool
    sender: bit_span
    def __init__(self, preset: str, /) -> None: ...

def crc_deframer(form: packet_format, options: repair_options, /) -> frame_receiver: ...
def hdlc_deframer(form: hdlc_format, options: repair_options, /) -> frame_receiver: ...
def mode_s_receiver(sample_rate: float, options: repair_options, /) -> frame_receiver: ...
def fm_receiver(form: fm_format, /) -> frame_receiver: ...
def owners_of(block: gr.basic_block, /) -> int: ...
def describe_decoder_options() -> list[option_description]: ...
def with_steps(inner: code, steps: str, /) -> code: ...
def crc_length(crc: str, /) -> int: ...
def run_fec_encoder(coder: fec.generic_encoder, rows: ArrayLike, /) -> Bits: ...
def run_fec_decoder(coder: fec.generic_decoder, rows: ArrayLike, /) -> Bits: ...
def pack_bch(
    mib: Sequence[int], timing: Sequence[int], cell_id: int, l_max: int, /
) -> list[int]: ...
def unpack_bch(
    payload: Sequence[int], cell_id: int, l_max: int, /
) -> tuple[list[int], int, int, int, int]: ...
def ranks_of_true_patterns(llrs: ArrayLike, limit: int, /) -> NDArray[np.uint64]: ...

class channel_kind(enum.Enum):
    awgn: int
    rayleigh: int
    bsc: int
    bec: int

class simulator:
    def __init__(
        self,
        code: _Code,
        decoders: Sequence[str],
        channel: channel_kind,
        bits_per_symbol: int,
        coherence: int,
        seed: int,
        threads: int,
        /,
    ) -> None: ...
    @property
    def frames_per_chunk(self) -> int: ...
    def run(
        self, noise_level: float, first: int, count: int, frame_limit: int, /
    ) -> NDArray[np.void]: ...
