// What Dash and the libraries that it loads put on the window.
interface Window {
  hazard: any;
  Plotly: any;
  dash_clientside: any;
}
