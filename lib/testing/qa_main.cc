// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/gcd/kernels.h>
#include <gnuradio/gcd/warnings.h>

#include <cppunit/BriefTestProgressListener.h>
#include <cppunit/TestResult.h>
#include <cppunit/TestResultCollector.h>
#include <cppunit/extensions/TestFactoryRegistry.h>
#include <cppunit/ui/text/TextTestRunner.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <iostream>

//! Runs every registered suite, or the one suite or test that the argument names.
int main(int argc, char** argv)
{
    try {
        const std::vector<std::string> kernels = gr::gcd::available_kernels();
        const char* const forced = std::getenv("GCD_KERNELS");
        if (forced != nullptr &&
            std::count(kernels.begin(), kernels.end(), forced) == 0) {
            std::cerr << "This CPU does not run the kernel set " << forced << ".\n";
            return 77; // CTest's skip status
        }
        // Many tests take the slow ways on purpose.
        gr::gcd::set_performance_handler([](const std::string&) {});
        CppUnit::TextTestRunner runner;
        CppUnit::BriefTestProgressListener progress;
        runner.eventManager().addListener(&progress);
        runner.addTest(CppUnit::TestFactoryRegistry::getRegistry().makeTest());
        const bool passed = runner.run(argc > 1 ? argv[1] : "", false, true, false);
        return passed && runner.result().runTests() > 0 ? 0 : 1;
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
