// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/decoder.h>

#include <iostream>

int main()
{
    const auto code = gr::gcd::code::make("golay:24,12");
    std::vector<std::uint8_t> bits{ 1, 0, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0 };
    std::vector<std::uint8_t> sent(code->n());
    code->encode(bits.data(), 1, sent.data());

    // A positive value means bit 1. Every eighth arrives with the wrong sign.
    std::vector<float> soft(code->n());
    for (std::size_t i = 0; i < soft.size(); ++i) {
        soft[i] = (sent[i] == 1) == (i % 8 != 0) ? 1 : -1;
    }
    std::vector<std::uint8_t> decoded(code->k());
    gr::gcd::decoder::make(code)->decode(soft.data(), 1, { decoded.data() });
    for (const int bit : decoded) {
        std::cout << bit;
    }
    std::cout << '\n';
}
