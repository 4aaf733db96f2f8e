cavum_module(cli USES report acquisition PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
