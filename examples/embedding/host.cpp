#include <iostream>
#include <menagerie/yazoo.hpp>
#include <numeric>
#include <vector>

int main() {
    namespace yazoo = menagerie::yazoo;
    std::vector<double> prices{10, 20, 30};

    yazoo::Runtime runtime({.maxSteps = 100'000, .sandbox = true});
    runtime.share("prices", std::span(prices));
    runtime.define("total", [](std::span<const double> values) { return std::reduce(values.begin(), values.end()); });
    runtime.set("rate", 1.5);
    runtime.run("raise :: { code, prices[args[1]] = that * rate, return total(prices) }");
    std::cout << runtime.call<double>("raise", 3) << ' ' << prices[2] << '\n';

    try {
        runtime.run("while 0 == 0, endw");
    } catch (const yazoo::Error& error) {
        std::cout << error.what() << '\n';
    }
}
