/** What trading and holding cost. */
export interface CostModel {
  readonly label?: string;
}
