/** The dates of the first and the last return of well-known falls in US shares, each from a peak's close to a trough's. */
export const CRISES: Readonly<Record<string, readonly [from: string, to: string]>> = {
  "black-monday": ["1987-10-14", "1987-10-19"],
  ltcm: ["1998-07-20", "1998-08-31"],
  "dot-com": ["2000-03-27", "2002-10-09"],
  "september-11": ["2001-09-11", "2001-09-21"],
  "financial-crisis": ["2007-10-10", "2009-03-09"],
  lehman: ["2008-09-15", "2008-11-20"],
  "euro-debt": ["2011-07-25", "2011-10-03"],
  "china-2015": ["2015-08-18", "2015-08-25"],
  "late-2018": ["2018-09-21", "2018-12-24"],
  covid: ["2020-02-20", "2020-03-23"],
  "rates-2022": ["2022-01-04", "2022-10-12"],
};
