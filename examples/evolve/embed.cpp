// Finds a program for the next multiple of 8, knowing only how to tell a right answer from a wrong one.
#include <algorithm>
#include <cmath>
#include <iostream>
#include <menagerie/evolve.hpp>

int main() {
    namespace evolve = menagerie::evolve;
    evolve::Examples examples{.inputs = {{"size"}}, .outputs = {{"padded"}}};
    for (int size = 1; size <= 100; ++size) examples.inputs[0].cells.emplace_back(size);

    evolve::Options options;
    options.fitness = [](std::size_t number, std::span<const evolve::Value> outputs) {
        const double padded = std::get<std::int32_t>(outputs[0]);
        const double spare = padded - static_cast<double>(number + 1);
        return std::abs(std::fmod(padded, 8)) + std::max({0.0, -spare, spare - 7});
    };
    const evolve::Result result = evolve::search(examples, options);
    std::cout << result.errors << " wrong\n" << result.pseudoCode;
}
