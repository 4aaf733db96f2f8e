#include "cavum/report/phrases.h"

#include <QCoreApplication>

#include "translated.h"

namespace cavum {
namespace {

QString minutes(std::optional<double> value) {
  return value ? Text::tr("%1 min").arg(figure(*value)) : QString(QChar(0x2013));
}

QString p_text(double p) { return p < 0.001 ? QString("p < 0.001") : QString("p = %1").arg(p, 0, 'f', 3); }

}  // namespace

QString figure(double value) {
  if (std::abs(value) < 0.05) value = 0;
  return QString::number(value, 'f', std::abs(value) < 99.95 ? 1 : 0).replace('-', QChar(0x2212));
}

QString range_text(Interval interval) {
  if (std::isinf(interval.high)) return Text::tr("over %1").arg(figure(interval.low));
  return (interval.low < 0 ? Text::tr("%1 to %2") : QString("%1\u2013%2"))
      .arg(figure(interval.low), figure(interval.high));
}

QString title_of(Verdict verdict) {
  return verdict == Verdict::good    ? Text::tr("Good")
         : verdict == Verdict::check ? Text::tr("Check")
                                     : Text::tr("Unusable");
}

QString withheld_text() { return Text::tr("Withheld"); }

QString marked(const QString& number, std::span<const Finding> findings) {
  const Verdict verdict = verdict_of(findings);
  return verdict == Verdict::good    ? number
         : verdict == Verdict::check ? Text::tr("%1 (check)").arg(number)
                                     : withheld_text();
}

QString spread_text(const Spread& spread) {
  return spread.sd ? QString("%1 \u00b1 %2").arg(figure(spread.mean), figure(*spread.sd))
                   : figure(spread.mean);
}

QString t50_text(const EmptyingFit& fit) {
  return fit.t50_extrapolated ? Text::tr("%1 (extrapolated)").arg(minutes(fit.t50_min))
                              : minutes(fit.t50_min);
}

Facts facts_of(const EmptyingFit& fit) {
  Facts facts;
  const auto add = [&](const QString& label, std::optional<double> value, const QString& unit) {
    if (value) facts.emplace_back(label, figure(*value) + ' ' + unit);
  };
  add(Text::tr("Fasting volume"), fit.fasting_ml, "ml");
  if (!fit.curve) return facts;
  add(Text::tr("Fitted volume at 0 min"), fit.curve->v0_ml, "ml");
  add(Text::tr("Lag (to 10 % emptied)"), fit.lag_min, "min");
  add(Text::tr("Emptying rate at t50"), fit.rate_ml_per_min, "ml/min");
  for (const Retention& retention : fit.retention) {
    add((retention.extrapolated ? Text::tr("Left at %1 min (extrapolated)") : Text::tr("Left at %1 min"))
            .arg(retention.minute),
        retention.percent, "%");
  }
  add(Text::tr("Area to %1 min").arg(fit.span_min.high, 0, 'g', 4), fit.auc_ml_min, "ml\u00b7min");
  add(Text::tr("Proximal t50"), fit.proximal_t50_min, "min");
  add(Text::tr("Distal t50"), fit.distal_t50_min, "min");
  add(Text::tr("Scatter about the curve"), fit.rms_ml, "ml");
  if (fit.aicc.size() > 1)
    facts.emplace_back(Text::tr("Best model by AICc"), QString::fromStdString(title_of(*fit.recommended)));
  return facts;
}

Facts facts_of(const Cohort& cohort) {
  Facts facts;
  for (const GroupSummary& group : cohort.groups.empty() ? std::vector{cohort.all} : cohort.groups) {
    if (group.t50_min.count == 0) continue;
    QStringList lines{Text::tr("%1 min, n = %2").arg(spread_text(group.t50_min)).arg(group.t50_min.count)};
    if (group.t50_inter_cv_percent)
      lines << Text::tr("CV between subjects %1 %").arg(figure(*group.t50_inter_cv_percent));
    if (group.t50_intra_cv_percent)
      lines << Text::tr("CV within subjects %1 %").arg(figure(*group.t50_intra_cv_percent));
    facts.emplace_back(Text::tr("t50, %1").arg(QString::fromStdString(group.name)), lines.join('\n'));
  }
  for (const GroupComparison& test : cohort.comparisons) {
    facts.emplace_back(Text::tr("%1 minus %2, %3")
                           .arg(QString::fromStdString(test.second), QString::fromStdString(test.first),
                                test.paired ? Text::tr("paired") : Text::tr("unpaired")),
                       QString("%1 (%2)\n%3")
                           .arg(minutes(test.difference_min), range_text(test.interval_min), p_text(test.p)));
  }
  if (cohort.population) {
    facts.emplace_back(Text::tr("Population t50"), minutes(cohort.population->typical.minute_at(0.5)));
    facts.emplace_back(Text::tr("Residual SD"), figure(cohort.population->residual_sd_ml) + " ml");
  }
  return facts;
}

Facts facts_of(const Agreement& agreement) {
  return {{Text::tr("Pairs"), QString::number(agreement.pairs.size())},
          {Text::tr("Bias"),
           QString("%1 ml (%2)").arg(figure(agreement.bias), range_text(agreement.bias_interval))},
          {Text::tr("Limits of agreement"), range_text(agreement.limits) + " ml"}};
}

QString disclaimer() { return Text::tr("Cavum is research software, not a certified medical device."); }

}  // namespace cavum
