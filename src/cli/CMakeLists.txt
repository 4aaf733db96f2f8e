cavum_module(cli USES report PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
