// The arithmetic of a moving quota. It mirrors services/advice/shares.py, and a browser test holds the two together.
{
  // Marsaglia's (2004) series, good to 1e-15, so that a chance rounds as the server's does.
  const normalCdf = (z) => {
    if (Math.abs(z) > 8) return Number(z > 0);
    let [series, term] = [z, z];
    for (let odd = 3; series + term !== series; odd += 2) series += term *= (z * z) / odd;
    return 0.5 + (series * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  };

  const partsOfATonne = (tonnes) => (tonnes >= 100 ? 1 : 100);

  const sum = (values) => values.reduce((total, value) => total + value, 0);

  (window.opilio ??= {}).risk = {
    sum,

    exploitation({ median, logSd }, quota, removalRate) {
      if (quota <= 0 || logSd === 0) return Number(median < quota / removalRate);
      return normalCdf(Math.log(quota / removalRate / median) / logSd);
    },

    asQuota: (tonnes) => Math.round(tonnes * partsOfATonne(tonnes)) / partsOfATonne(tonnes),
    totalOf: (zones) => Number(sum(zones).toFixed(6)),

    // Beyond its last point a curve is level.
    along({ quotas, values }, quota) {
      const before = quotas.findLastIndex((knot) => knot <= quota);
      if (before === quotas.length - 1) return values[before];
      const part = (quota - quotas[before]) / (quotas[before + 1] - quotas[before]);
      return values[before] + part * (values[before + 1] - values[before]);
    },

    // Whole tonnes in proportion to the weights, which add up to the total exactly.
    share(total, weights) {
      const parts = Number.isInteger(total) ? partsOfATonne(total) : 100;
      const [whole, units] = [sum(weights), Math.round(total * parts)];
      const shares = weights.map((weight) => Math.round(whole ? (units * weight) / whole : units / weights.length));
      while (shares.length && sum(shares) !== units) shares[shares.indexOf(Math.max(...shares))] += Math.sign(units - sum(shares));
      return shares.map((share) => share / parts);
    },
  };
}
