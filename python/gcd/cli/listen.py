# SPDX-License-Identifier: GPL-3.0-or-later
import argparse
import signal
from contextlib import ExitStack
from pathlib import Path
from typing import Optional

from gnuradio import gr

from .._internal import sources
from ..listen.outlets import TcpOutlet
from ..listen.protocols import FM_BANDWIDTH, FM_RATE, PROTOCOLS, Settings
from . import arguments as shared
from . import listen_outputs, signal_flags
from .running import say
from .station import Station

RADIO_FLAGS = ("gain", "antenna")
IQ_FLAGS = ("format", "center", "swap_iq", "frequency", "bandwidth", "ppm")
# The flags that mean nothing with each source.
UNUSED_FLAGS = {
    "device": ("format", "center"),
    "iq_file": RADIO_FLAGS,
    "audio_file": RADIO_FLAGS + IQ_FLAGS,
    "demo": (*RADIO_FLAGS, *IQ_FLAGS, "rate"),
}
PROTOCOL_FLAGS = dict.fromkeys(name for each in PROTOCOLS.values() for name in each.flags)
LOWEST_FREQUENCY = 10e3  # no channel fits below it, so such a number is meant in MHz


def _baud(text: str) -> int:
    return round(shared.with_prefix(text))


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("protocol", choices=list(PROTOCOLS), help="aircraft, ships or packet radio")
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument("--device", help="a SoapySDR device, such as driver=rtlsdr")
    source.add_argument(
        "--iq-file",
        type=Path,
        metavar="FILE",
        help="raw samples, SigMF, or a stereo WAV or FLAC; - is standard input",
    )
    source.add_argument(
        "--audio-file",
        type=Path,
        metavar="FILE",
        help="an FM receiver's audio: WAV, FLAC, Ogg, or raw 16-bit mono; - is standard input",
    )
    source.add_argument(
        "--demo", action="store_true", default=None, help="a made signal, which needs no radio"
    )
    for flag, text in (
        ("frequency", "to listen at, such as 144.8M (default: 1090M for adsb, 162M for ais)"),
        ("rate", "samples a second, if the file does not tell; adsb on a device has 2.4M"),
        ("bandwidth", f"of an FM channel (default: {FM_BANDWIDTH / 1e3:g}k)"),
    ):
        parser.add_argument(f"--{flag}", type=shared.positive, metavar="HZ", help=text)
    signal_flags.add_recording_flags(parser)
    signal_flags.add_radio_flags(parser)
    parser.add_argument(
        "--baud",
        type=_baud,
        help="of ax25: 1200 on tones, or 2400 and faster with G3RUH's scrambler (default: 1200)",
    )
    parser.add_argument("--no-repair", action="store_true", help="take only undamaged frames")
    parser.add_argument(
        "--min-evidence", type=shared.number, metavar="BITS", help="more gives fewer false frames"
    )
    listen_outputs.add_arguments(parser)


def _refuse_unused_flags(arguments: argparse.Namespace) -> None:
    given, protocol = vars(arguments), PROTOCOLS[arguments.protocol]
    source = next(name for name in UNUSED_FLAGS if given[name] is not None)
    unused = [(name, shared.flag_of(source)) for name in UNUSED_FLAGS[source]]
    unused += [(name, arguments.protocol) for name in PROTOCOL_FLAGS if name not in protocol.flags]
    if source == "device" and not protocol.whole_band_rate:
        unused.append(("rate", f"{arguments.protocol} on a device"))
    if arguments.no_repair and not protocol.weighs_undamaged_frames:
        unused.append(("min_evidence", f"--no-repair on {arguments.protocol}"))
    for name, reason in unused:
        if given[name] is not None:
            raise ValueError(f"{shared.flag_of(name)} does not go with {reason}")
    for name in ("bind", "wait_for_client"):
        if given[name] is not None and not arguments.serve:
            raise ValueError(f"{shared.flag_of(name)} needs --serve")


def _frequency(arguments: argparse.Namespace) -> Optional[float]:
    frequency: Optional[float] = arguments.frequency or PROTOCOLS[arguments.protocol].frequency
    if frequency is None and (arguments.center or arguments.device):
        raise ValueError(f"{arguments.protocol} needs a --frequency to listen at, such as 144.8M")
    for flag, value in (("--frequency", frequency), ("--center", arguments.center)):
        if value and value < LOWEST_FREQUENCY:
            raise ValueError(f"{flag} is in Hz; for {value:g} MHz, write {value:g}M")
    return frequency


def _input(
    graph: gr.top_block, arguments: argparse.Namespace, frequency: Optional[float]
) -> sources.Input:
    if arguments.demo:
        from ..listen import demos  # SciPy is slow to load

        made = demos.recording(arguments.protocol, arguments.baud)
        return sources.from_recording(made, sources.Watch(is_complex=True))
    if arguments.audio_file:
        audio = sources.open_audio(arguments.audio_file, arguments.rate)
        return sources.from_recording(audio, sources.Watch(is_complex=False))
    if arguments.iq_file:
        return signal_flags.iq_file(arguments, arguments.rate)
    wide_rate = arguments.rate or PROTOCOLS[arguments.protocol].whole_band_rate
    radio = signal_flags.open_radio(
        "source", arguments, frequency, wide_rate or FM_RATE, fills_band=bool(wide_rate)
    )
    return sources.from_radio(graph, radio, signal_flags.watch_of(arguments))


def run(arguments: argparse.Namespace) -> None:
    _refuse_unused_flags(arguments)
    frequency, graph = _frequency(arguments), gr.top_block()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ExitStack() as closing:
        # These come first, since opening a pipe waits for its first bytes.
        outlets = listen_outputs.open_outlets(arguments, closing)
        servers = [each for each in outlets if isinstance(each, TcpOutlet)]
        for server in servers:
            say(f"serving on {server.name}")
        heard = _input(graph, arguments, frequency)
        if arguments.iq_file and heard.recording:
            frequency = frequency or heard.recording.center
        settings = Settings(
            frequency,
            arguments.baud,
            arguments.bandwidth,
            not arguments.no_repair,
            arguments.min_evidence,
        )
        station = Station(graph, heard, arguments.protocol, settings, arguments.ppm or 0, outlets)
        say(station.assumptions())
        for server in servers if arguments.wait_for_client else []:
            server.has_client.wait()
        station.run()
    station.report()
