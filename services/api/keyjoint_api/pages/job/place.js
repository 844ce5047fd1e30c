// Where the user was on a job's page, kept for the tab, so that coming back from a sheet finds it again.

const keyOf = (job) => `keyjoint.place.${job.id}`;

export const placeOf = (job) => JSON.parse(sessionStorage.getItem(keyOf(job)) ?? "{}");

export const remember = (job, changes) => sessionStorage.setItem(keyOf(job), JSON.stringify({ ...placeOf(job), ...changes }));

/** The job's page with the filters that it last had. */
export const wayBack = (job) => job.links.page + (placeOf(job).search ?? "");

/** The page is built after it has loaded, too late for the browser to restore it. Tells whether there was a place. */
export function returnToPlace(job) {
  const { search, top } = placeOf(job);
  const isKnown = search === location.search && top !== undefined;
  history.scrollRestoration = "manual";
  if (isKnown) scrollTo(0, top);
  addEventListener("pagehide", () => remember(job, { search: location.search, top: scrollY }));
  return isKnown;
}
