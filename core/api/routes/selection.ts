export { trackSelection, type TrackSelection } from '../../library/requests.ts';
