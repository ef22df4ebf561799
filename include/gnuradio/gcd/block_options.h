// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/gcd/api.h>
#include <gnuradio/gcd/code.h>
#include <gnuradio/gcd/decoder_options.h>
#include <gnuradio/gcd/input_items.h>

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

// What the blocks take beside a code and decoder_options. Packed bytes hold their first
// bit in the most significant place, and frames follow one another with no padding.
namespace gr::gcd {

//! What becomes of a frame or a packet that is not ok.
enum class fail_policy {
    pass, //!< on "out", like any other
    drop,
    port, //!< on "fail"
    //! "auto": a PDU goes to "fail", a tagged packet is dropped, and a plain stream,
    //! which must keep its place, passes the frame.
    automatic,
};

struct stream_encoder_options {
    bool packed = false;        //!< the payload is in packed bytes
    bool packed_output = false; //!< the code bits are
    /*!
     * If not empty, a tag with this key marks the first item of a frame. Items before the
     * first such tag are dropped, and so is a frame that one cuts short.
     */
    std::string sync_tag;
    //! The frames that follow each sync tag; what comes after them is dropped. 0 is all.
    std::size_t frames_per_tag = 0;
    /*!
     * If not empty, the stream is packets, each with its length in items under this key.
     * A packet is worked on as a whole, starts on a new byte, and gets its new length.
     */
    std::string length_tag{};
    /*!
     * Ends each packet, or else the whole stream, with a 1 and as many zeros as fill the
     * last codeword. A decoder with the same option takes them off.
     */
    bool any_length = false;
    /*!
     * If not empty, bits such as "0x1ACFFC1D" or "0110" that frame_sync can look for.
     * They are sent first, after every frames_per_word codewords, and with each packet.
     */
    std::string sync_word{};
    std::size_t frames_per_word = 1;
};

struct frame_sync_options {
    //! These two as for the encoder. Without a word, codewords are found by decoding.
    std::string sync_word;
    std::size_t frames_per_word = 1;
    //! 2 for Gray-coded QPSK, whose carrier may also be a quarter turn off.
    std::size_t bits_per_symbol = 1;
};

struct stream_decoder_options {
    input_format input = input_format::float32;
    bool packed = false; //!< the payload is in packed bytes
    /*!
     * True tags each frame with all that the decoder found, and false with nothing. Empty
     * is "auto": "ok" on a frame that is not, and on each frame what an option asks for.
     */
    std::optional<bool> tags{};
    std::string sync_tag;           //!< as for the encoder
    std::size_t threads = 1;        //!< frames stay in order
    std::size_t frames_per_tag = 0; //!< these three as for the encoder
    std::string length_tag{};
    bool any_length = false;
    fail_policy on_fail = fail_policy::automatic;
    std::vector<std::string> tag_keys{}; //!< if any, each frame gets just these tags
};

struct pdu_encoder_options {
    bool packed = false;
    bool packed_output = false;
    //! Fill the last codeword with zeros, rather than refuse a PDU that leaves it short.
    bool pad = false;
    bool any_length = false; //!< as for streams: padding that a decoder can take off
};

struct pdu_decoder_options {
    //! What a vector of unsigned bytes holds. Floats and signed bytes are always taken.
    input_format input = input_format::float32;
    bool packed = false;
    fail_policy on_fail = fail_policy::automatic;
    bool list_output = false; //!< add "list_bits", "list_metrics" and "list_ok"
    bool any_length = false;  //!< a PDU without that padding is not ok
};

//! A decoder block whose options can change while it runs.
class GCD_API adjustable_decoder
{
public:
    virtual ~adjustable_decoder() = default;

    /*!
     * As decoder_options::set(), from any thread. It applies to the frames not yet begun.
     * The name "options" sets several at once, from the text that update() reads. If it
     * throws std::invalid_argument, nothing has changed.
     */
    virtual void set_option(const std::string& name, const std::string& value) = 0;
    //! The options in force, with the defaults filled in.
    virtual decoder_options options() const = 0;

    void set_list_size(std::size_t size)
    {
        set_option("list_size", std::to_string(size));
    }
    void set_max_queries(std::uint64_t count)
    {
        set_option("max_queries", std::to_string(count));
    }
};

} // namespace gr::gcd
