/** A law of standardised shocks. */
export interface InnovationLaw {
  readonly label?: string;
}
