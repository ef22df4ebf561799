// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/status_port.h"

namespace gr::gcd {
namespace {

constexpr std::chrono::milliseconds between_reports{ 250 };

} // namespace

status_port::status_port(gr::basic_block& owner, std::function<pmt::pmt_t()> report)
    : d_owner(owner), d_report(std::move(report))
{
    owner.message_port_register_out(d_name);
}

void status_port::start()
{
    if (d_reporter.joinable() || pmt::is_null(d_owner.message_subscribers(d_name))) {
        return;
    }
    d_stop = {};
    d_reporter = std::thread([this, stopped = d_stop.get_future()] {
        while (stopped.wait_for(between_reports) == std::future_status::timeout) {
            send();
        }
    });
}

void status_port::finish()
{
    if (stop_reporter()) {
        send();
    }
}

bool status_port::stop_reporter()
{
    if (!d_reporter.joinable()) {
        return false;
    }
    d_stop.set_value();
    d_reporter.join();
    return true;
}

void status_port::send()
{
    try {
        d_owner.message_port_pub(d_name, d_report());
    } catch (const std::runtime_error&) {
        // The listener belonged to an earlier flowgraph, and is gone with it.
        return;
    }
}

} // namespace gr::gcd
