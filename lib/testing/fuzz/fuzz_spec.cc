// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/decoder.h>

#include <cctype>
#include <cstdlib>
#include <stdexcept>

using namespace gr::gcd;

//! "SPEC|OPTIONS" must be refused as an invalid argument, or decode a clean frame.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size)
{
    const std::string text(data, data + size);
    // Files are the other target's job, and a path could name any file on the machine.
    for (std::size_t slash = text.find('/'); slash != std::string::npos;
         slash = text.find('/', slash + 1)) {
        if (slash == 0 || std::isdigit(data[slash - 1]) == 0) {
            return 0;
        }
    }
    try {
        const std::size_t bar = std::min(text.find('|'), text.size());
        const decoder_options options =
            decoder_options::parse(text.substr(std::min(bar + 1, size)));
        if (decoder_options::parse(options.to_string()).to_string() !=
                options.to_string() &&
            options.kernels.empty()) {
            std::abort();
        }
        const code::sptr made = code::make(text.substr(0, bar));
        if (made->n() > 256 || options.list_size > 64U) {
            return 0;
        }
        const std::vector<std::uint8_t> payload(made->k(), 1);
        std::vector<std::uint8_t> sent(made->n());
        made->encode(payload.data(), 1, sent.data());
        std::vector<float> soft(sent.size());
        for (std::size_t bit = 0; bit < sent.size(); ++bit) {
            soft[bit] = sent[bit] == options.positive_means ? 9 : -9;
        }
        const decoder::sptr decoding = decoder::make(made, options);
        decoding->set_stop_check([] { return true; });
        frame_status status;
        decoding->decode(soft.data(), 1, { nullptr, sent.data(), &status });
        if (status.exact && status.metric != 0) {
            std::abort();
        }
    } catch (const std::invalid_argument&) {
        return 0;
    }
    return 0;
}
