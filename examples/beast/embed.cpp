#include <beast/beast.hpp>
#include <iostream>

int main() {
    beast::Program program;
    program.performSystemCall(1, 0, /*a=*/1, true);
    program.addVariableToVariable(/*a=*/0, true, /*b=*/1, true);

    beast::VmSession session(program, /*memory=*/16, /*strings=*/0, /*stringLength=*/0);
    session.registerSystemCall(1, 0, [](beast::VmSession&) { return 40; });
    session.setVariableBehavior(0, beast::VmSession::VariableIoBehavior::Input);
    session.setVariableBehavior(1, beast::VmSession::VariableIoBehavior::Output);
    session.setVariableValue(0, true, 2);

    const auto result = session.run(/*maxSteps=*/1000);
    if (result.status == beast::VmSession::RunStatus::Faulted) std::cout << result.message() << '\n';
    std::cout << session.getVariableValue(1, true) << '\n';  // 42
}
