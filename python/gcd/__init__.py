# SPDX-License-Identifier: GPL-3.0-or-later
"""Guessing codeword decoding and polar list decoding for GNU Radio.

A positive soft value means bit 1, unless a decoder is given positive_means=0.
"""
from ._native import (
    VERSION,
    InputWarning,
    available_kernels,
    catalogued_crc_names,
    code,
    code_families,
    code_from_generator,
    code_from_parity_check,
    crc_names,
    decoder,
    decoder_option_names,
    default_kernels,
    fec_decoder,
    fec_encoder,
    frame_receiver,
    fsk_demodulator,
    gcd_decoder,
    linear_encoder,
    pdu_decoder,
    pdu_encoder,
    pdu_padder,
    pdu_unpadder,
    polar_encoder,
    polar_scl_gcd_decoder,
    stream_decoder,
    stream_encoder,
)
from .receivers import crc_deframer, hdlc_deframer, mode_s_receiver
from .results import DecodeResult, Leaf, ListResult
from .specs import crc_spec, derived_code, polar_spec

__version__ = VERSION
__all__ = [
    "DecodeResult",
    "InputWarning",
    "Leaf",
    "ListResult",
    "available_kernels",
    "catalogued_crc_names",
    "code",
    "code_families",
    "code_from_generator",
    "code_from_parity_check",
    "crc_deframer",
    "crc_names",
    "crc_spec",
    "decoder",
    "decoder_option_names",
    "default_kernels",
    "derived_code",
    "fec_decoder",
    "fec_encoder",
    "frame_receiver",
    "fsk_demodulator",
    "gcd_decoder",
    "hdlc_deframer",
    "linear_encoder",
    "mode_s_receiver",
    "pdu_decoder",
    "pdu_encoder",
    "pdu_padder",
    "pdu_unpadder",
    "polar_encoder",
    "polar_scl_gcd_decoder",
    "polar_spec",
    "stream_decoder",
    "stream_encoder",
]
