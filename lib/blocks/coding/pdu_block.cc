// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/pdu_block.h"

#include "blocks/coding/item_formats.h"

#include <gnuradio/gcd/limits.h>

#include <algorithm>

namespace gr::gcd {
namespace {

bool is_metadata(pmt::pmt_t entries)
{
    for (; pmt::is_pair(entries); entries = pmt::cdr(entries)) {
        if (!pmt::is_pair(pmt::car(entries))) {
            return false;
        }
    }
    return pmt::is_null(entries);
}

} // namespace

pdu_block::pdu_block(bool packs_output) : d_packs_output(packs_output)
{
    message_port_register_in(d_in);
    message_port_register_out(d_out);
    set_msg_handler(d_in, [this](const pmt::pmt_t& message) {
        attempt(message);
        take_waiting();
    });
    // A sender's word that it is done overtakes the PDUs that wait.
    set_msg_handler(pmt::mp("system"), [this](const pmt::pmt_t& message) {
        system_handler(message);
        if (finished()) {
            take_waiting();
            after_last_pdu();
        }
    });
}

bool pdu_block::start()
{
    if (d_is_behind) {
        remind();
    }
    return true;
}

void pdu_block::take_waiting()
{
    while (const pmt::pmt_t message = delete_head_nowait(d_in)) {
        attempt(message);
    }
    catch_up();
    d_is_behind = false;
}

void pdu_block::attempt(const pmt::pmt_t& message)
{
    if (message == d_reminder) {
        return;
    }
    d_is_behind = true;
    succeeds([&] {
        if (!message || !pmt::is_pair(message) || !is_metadata(pmt::car(message)) ||
            !pmt::is_uniform_vector(pmt::cdr(message))) {
            refuse("it is not a pair of a dictionary and a uniform vector");
        }
        if (pmt::length(pmt::cdr(message)) == 0) {
            refuse("it is empty");
        }
        handle(pmt::car(message), pmt::cdr(message));
    });
}

void pdu_block::check_size(std::size_t values)
{
    if (values > limits::pdu_items) {
        refuse("it comes to {} values but the limit is {}", values, limits::pdu_items);
    }
}

const std::uint8_t* pdu_block::bytes_of(const pmt::pmt_t& vector, std::size_t& size)
{
    if (!pmt::is_u8vector(vector)) {
        refuse("its vector is not of unsigned bytes");
    }
    return pmt::u8vector_elements(vector, size);
}

std::vector<std::uint8_t> pdu_block::bits_of(const pmt::pmt_t& vector, bool packed)
{
    std::size_t size = 0;
    const std::uint8_t* const bytes = bytes_of(vector, size);
    check_size(packed ? 8 * size : size);
    std::vector<std::uint8_t> bits;
    if (packed) {
        unpack_bytes(bits, bytes, 8 * size);
    } else if (const int largest = *std::max_element(bytes, bytes + size); largest > 1) {
        refuse("it holds the byte {} but bits are 0 or 1; packed takes whole bytes",
               largest);
    } else {
        bits.assign(bytes, bytes + size);
    }
    return bits;
}

pmt::pmt_t pdu_block::pdu_of(const pmt::pmt_t& metadata,
                             const std::uint8_t* bits,
                             std::size_t count) const
{
    if (d_packs_output) {
        const std::vector<std::uint8_t> bytes = to_bytes({ bits, bits + count });
        return pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes));
    }
    return pmt::cons(metadata, pmt::init_u8vector(count, bits));
}

} // namespace gr::gcd
