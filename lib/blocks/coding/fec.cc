// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/fec.h>

#include "blocks/coding/decoder_bank.h"
#include "blocks/coding/failure_log.h"
#include "blocks/coding/item_formats.h"
#include "core/codes/required.h"

#include <cmath>

namespace gr::gcd {
namespace {

template <typename Coder, typename Input>
Input input_of(void (Coder::*work)(Input, void*));

//! GNU Radio 3.10.11 made generic_work's input const.
using encoder_input = decltype(input_of(&gr::fec::generic_encoder::generic_work));
using decoder_input = decltype(input_of(&gr::fec::generic_decoder::generic_work));

/*!
 * gr-fec truncates a length times the rate, so no such product may round down. packet_rx
 * truncates the rate's inverse, so the rate is raised only where it must be.
 */
double rate_of(std::size_t out, std::size_t in)
{
    const double rate = static_cast<double>(out) / static_cast<double>(in);
    const double shortfall =
        -std::fma(rate, static_cast<double>(in), -static_cast<double>(out));
    const double rounded_away = std::ldexp(static_cast<double>(out), -54);
    return shortfall > rounded_away ? std::nextafter(rate, HUGE_VAL) : rate;
}

/*!
 * The codewords in the current packet. A remainder cannot be padded: gr-fec has sized its
 * buffers from the rate, and does not say how large they are.
 */
class packet_size
{
public:
    explicit packet_size(std::size_t k) : d_k(k) {}

    std::size_t frames() const { return d_frames; }

    void set(std::size_t payload_bits)
    {
        d_frames = payload_bits / d_k;
        d_spare = payload_bits % d_k;
    }

    //! Not part of set(), which tagged blocks also call with their MTU.
    void warn_of_remainder(gr::logger& log)
    {
        if (d_spare != 0 && d_warnings++ < 100) {
            log.warn("a packet is {:d} codewords of K = {:d} and {:d} bits more, which "
                     "are dropped; a pdu_padder would fill it up",
                     d_frames,
                     d_k,
                     d_spare);
        }
    }

private:
    std::size_t d_k;
    std::size_t d_frames = 1;
    std::size_t d_spare = 0;
    std::uint64_t d_warnings = 0;
};

class fec_encoder_impl : public gr::fec::generic_encoder
{
public:
    fec_encoder_impl(const code::sptr& code, bool packed)
        : generic_encoder("gcd_encoder"),
          d_code(code),
          d_packed(packed),
          d_size(code->k())
    {
        if (packed && (code->n() % 8 != 0 || code->k() % 8 != 0)) {
            refuse("the code is {},{} but packed needs both to be multiples of 8",
                   code->n(),
                   code->k());
        }
    }

    double rate() override { return rate_of(d_code->n(), d_code->k()); }
    int get_input_size() override { return items(d_code->k()); }
    int get_output_size() override { return items(d_code->n()); }
    const char* get_input_conversion() override { return d_packed ? "pack" : "none"; }
    const char* get_output_conversion() override
    {
        return d_packed ? "packed_bits" : "none";
    }

    bool set_frame_size(unsigned int bits) override
    {
        // In the packed form some callers would count bytes here, and others bits.
        if (!d_packed) {
            d_size.set(bits);
        }
        return !d_packed;
    }

    void generic_work(encoder_input in_buffer, void* out_buffer) override
    {
        const auto* const in = static_cast<const std::uint8_t*>(in_buffer);
        auto* const out = static_cast<std::uint8_t*>(out_buffer);
        d_size.warn_of_remainder(d_log);
        if (!d_packed) {
            d_bit_watch.look_at(in, d_size.frames() * d_code->k());
            return d_code->encode(in, d_size.frames(), out);
        }
        d_codeword.resize(d_code->n());
        d_code->encode(unpack_bytes(d_payload, in, d_code->k()), 1, d_codeword.data());
        byte_packer().pack(out, d_codeword.data(), d_codeword.size());
    }

private:
    int items(std::size_t bits) const
    {
        return static_cast<int>(d_size.frames() * bits / (d_packed ? 8 : 1));
    }

    const code::sptr d_code;
    const bool d_packed;
    gr::logger d_log{ "gcd_fec_encoder" };
    bit_watch d_bit_watch{ d_log, remedy_for_encoders };
    packet_size d_size;
    std::vector<std::uint8_t> d_payload;
    std::vector<std::uint8_t> d_codeword;
};

class fec_decoder_impl : public fec_decoder
{
public:
    fec_decoder_impl(const code::sptr& code, const decoder_options& options)
        : fec_decoder("gcd_decoder"),
          d_n(code->n()),
          d_k(code->k()),
          d_size(d_k),
          d_bank(code, options, 1, d_log)
    {
        refuse_genie(options);
        // gr-fec loses the packet in hand if lock() interrupts it.
        d_bank.let_finish_for(std::chrono::milliseconds(500));
    }

    void set_option(const std::string& name, const std::string& value) override
    {
        d_bank.set_option(name, value);
    }
    decoder_options options() const override { return d_bank.options(); }

    double rate() override { return rate_of(d_k, d_n); }
    int get_input_size() override { return static_cast<int>(d_size.frames() * d_n); }
    int get_output_size() override { return static_cast<int>(d_size.frames() * d_k); }

    float get_iterations() override
    {
        std::uint64_t queries = 0;
        for (const frame_status& status : d_status) {
            queries += status.queries;
        }
        return static_cast<float>(queries);
    }

    bool set_frame_size(unsigned int bits) override
    {
        d_size.set(bits);
        return true;
    }

    void generic_work(decoder_input in_buffer, void* out_buffer) override
    {
        d_size.warn_of_remainder(d_log);
        d_status.resize(d_size.frames());
        d_bank.refresh();
        d_bank.decode(
            { static_cast<const float*>(in_buffer) },
            d_size.frames(),
            { static_cast<std::uint8_t*>(out_buffer), nullptr, d_status.data() },
            false);
        if (!d_status.empty()) {
            const bool ok = d_bank.judge_packet(d_status.data(), d_status.size()).ok;
            d_failures.add(1, ok ? 0 : 1);
        }
    }

private:
    const std::size_t d_n;
    const std::size_t d_k;
    gr::logger d_log{ "gcd_fec_decoder" };
    packet_size d_size;
    decoder_bank d_bank;
    failure_log d_failures{ d_log, "frames or packets were not ok, and were passed on" };
    std::vector<frame_status> d_status;
};

} // namespace

gr::fec::generic_encoder::sptr fec_encoder::make(const code::sptr& code, bool packed)
{
    return std::make_shared<fec_encoder_impl>(required(code), packed);
}

std::shared_ptr<fec_decoder> fec_decoder::make(const code::sptr& code,
                                               const decoder_options& options)
{
    return std::make_shared<fec_decoder_impl>(required(code), options);
}

} // namespace gr::gcd
