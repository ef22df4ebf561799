// SPDX-License-Identifier: GPL-3.0-or-later
#include <cppunit/BriefTestProgressListener.h>
#include <cppunit/TestResult.h>
#include <cppunit/TestResultCollector.h>
#include <cppunit/extensions/TestFactoryRegistry.h>
#include <cppunit/ui/text/TextTestRunner.h>

#include <exception>
#include <iostream>

//! Runs every registered suite, or the one suite or test that the argument names.
int main(int argc, char** argv)
{
    try {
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
