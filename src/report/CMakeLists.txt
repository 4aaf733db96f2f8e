cavum_module(report USES workflows PUBLIC Qt6::Gui PRIVATE Qt6::Svg)
